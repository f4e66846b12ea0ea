"""Reads each organ's code, such as L3 or s10, by comparing the organs of one plant with each other."""
