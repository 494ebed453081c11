"""Where uploads and PDFs are kept."""
