"""Planning that reads a campaign's record."""
