"""Files kept with a campaign: evidence and issued reports."""
