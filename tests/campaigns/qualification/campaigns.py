"""Small campaigns with one requirement, R1."""

PLAN = """
[campaign]
name = "{name}"

[[characteristic]]
name = "leak"
upper = 5

[[characteristic]]
name = "torque"
unit = "N*m"
norm = 1
required = 900

[[requirement]]
id = "R1"
{keys}
{more}
"""
DEMONSTRATION, GROWTH = "reliability = 0.9", 'reliability = 0.9\nbasis = "growth"'


class Rig:
    """The campaign, with shorthands."""

    def __init__(self, db, write, keys, more="", name="rig"):
        self.db, self.write, self.more, self.name, self.batches = db, write, more, name, 0
        self.campaign = self.replan(keys)

    def __getattr__(self, name):
        return getattr(self.campaign, name)

    def replan(self, keys):
        return self.db.apply(self.write(PLAN.format(name=self.name, keys=keys, more=self.more), "plan.toml"))

    def passes(self, count, **columns):
        """Stated passes, undated, as one revision."""
        self.batches += 1
        row = ",".join(["pass", *map(str, columns.values())])
        rows = [f"P{self.batches}-{n},{row}" for n in range(1, count + 1)]
        self.import_file(self.write("\n".join([",".join(["test", "outcome", *columns]), *rows]), f"{self.batches}.csv"))

    def fixed_failure(self, **fields):
        test = self.log(defects=1, **fields)
        self.fix_defect(test.sighted[0].id)
        return test

    def verify_all(self):
        for defect in self.defects(status="fixed"):
            self.verify_defect(defect.id)

    @property
    def result(self):
        return self.check().requirements[0]

    @property
    def standing(self):
        """Either "qualified", or else "doubt", another concern's id, or R1's verdict."""
        check = self.check()
        waiting = [concern.id for concern in check.concerns if not concern.acceptance]
        if check.qualified:
            return "qualified"
        if waiting:
            return "doubt" if waiting == ["doubt:R1"] else waiting[0]
        return check.requirements[0].verdict

    @property
    def doubts(self):
        return " ".join(finding for concern in self.check().concerns for finding in concern.findings)
