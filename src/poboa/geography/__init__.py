"""The area tree as levels, and the channels by which people move between areas."""
