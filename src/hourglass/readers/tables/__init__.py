"""Lists of points: delimited text, workbooks, arrays and TPS."""
