"""One module per action. Lock order: invoice, session, customer, counters.

An attempt, a payment or a refund changes only under the lock of its invoice or, without one, its session.
A provider is called outside any transaction: record the intent, call, then record the outcome.
"""
