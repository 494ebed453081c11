"""One module per action. Lock order: a message or the schedule, then the invoice."""
