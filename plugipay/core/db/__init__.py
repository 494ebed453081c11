"""What we ask of the database beyond the ORM."""
