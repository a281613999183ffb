"""The items of a plan as texts, which a form or a row of a spreadsheet gives."""
