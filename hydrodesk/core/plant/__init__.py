"""A hydropower plant: its units on their waterway, its energy and its penstock."""
