"""The parts of power cycles."""
