"""Taking a file's results into the record, with nothing stored twice."""
