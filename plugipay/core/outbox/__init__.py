"""Work that follows a commit. The database is the truth; the broker only wakes the workers."""
