"""Reads CSV files and workbooks that have a row for each photograph, or for each organ."""
