"""Reading a measurement file: its rows, what its columns mean, and the numbers in them."""
