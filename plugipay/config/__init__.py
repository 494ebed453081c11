"""What the settings import, so nothing here may need them."""
