"""From the bytes of a file to the values of its cells. Nothing here touches the database."""
