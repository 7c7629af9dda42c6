"""The bundled plants."""
