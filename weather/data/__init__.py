"""The bundled year."""
