"""From a file's cells to a table whose columns have meanings."""
