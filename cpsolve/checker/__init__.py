"""The independent checks of what methods return. They share no logic with any method."""
