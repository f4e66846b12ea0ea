"""What every root system shares: centre lines, orders of branching, surfaces and RSML."""
