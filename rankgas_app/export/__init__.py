"""What leaves the product as a file: spreadsheets, the report, the saved analysis and code."""
