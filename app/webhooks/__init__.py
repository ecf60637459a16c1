"""Telling a program that its job or sweep has ended, as the Standard Webhooks specification has it."""
