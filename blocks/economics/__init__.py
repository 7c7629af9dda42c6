"""The grid connection and the plant's accounts."""
