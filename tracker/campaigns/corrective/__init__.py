"""Corrective action: what causes the defects, which tests can show a fix, and what each configuration changed."""
