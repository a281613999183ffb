"""What the tests read off a campaign's check, and the words that they share."""

SIGNED = {"by": "chief engineer", "reason": "reviewed"}
LEAK = 'characteristic = "Leak"'
NONE_OPEN = "open_defects = 0"
MANUAL = 'method = "inspection"'


def result(campaign, requirement="R1"):
    return next(found for found in campaign.check().requirements if found.id == requirement)


def verdict(campaign, requirement="R1"):
    return result(campaign, requirement).verdict


def verdicts(campaign):
    return [found.verdict for found in campaign.check().requirements]


def concerns(campaign):
    return {concern.id for concern in campaign.check().concerns}


def accepted(campaign):
    return {concern.id for concern in campaign.check().concerns if concern.acceptance}
