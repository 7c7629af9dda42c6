"""Weather files, the sun's position and clear skies."""
