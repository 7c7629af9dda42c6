"""Heat stores."""
