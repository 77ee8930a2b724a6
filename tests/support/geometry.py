"""Short ways to write geometry as SPF, and to ask for the findings of one rule on it."""

from support.project import findings_of

IFC4X3 = "IFC4X3_ADD2"


def reals(numbers):
    return "(" + ",".join(f"{float(each):.17E}" for each in numbers) + ")"


def refs(numbers):
    return "(" + ",".join(f"#{each}" for each in numbers) + ")"


class Drawing:
    """Statements that are numbered as they are added."""

    def __init__(self):
        self.statements = []

    def __str__(self):
        return "\n".join(self.statements)

    def add(self, statement):
        number = 1000 + len(self.statements)
        self.statements.append(f"#{number}={statement};")
        return number

    def point(self, *coordinates):
        return self.add(f"IFCCARTESIANPOINT({reals(coordinates)})")

    def direction(self, *ratios):
        return self.add(f"IFCDIRECTION({reals(ratios)})")

    def placement(self, x=0, y=0, heading=(1, 0)):
        return self.add(f"IFCAXIS2PLACEMENT2D(#{self.point(x, y)},#{self.direction(*heading)})")

    def polyline(self, *points):
        """Equal points are one instance."""
        numbers = {each: self.point(*each) for each in dict.fromkeys(points)}
        return self.add(f"IFCPOLYLINE({refs(numbers[each] for each in points)})")

    def face(self, outer, *holes, forwards="T"):
        """Each corner is an instance of its own."""
        loops = [self.add(f"IFCPOLYLOOP({refs([self.point(*each) for each in loop])})") for loop in (outer, *holes)]
        bounds = [self.add(f"IFCFACEBOUND(#{each},.T.)") for each in loops[1:]]
        return self.add(f"IFCFACE({refs([*bounds, self.add(f'IFCFACEOUTERBOUND(#{loops[0]},.{forwards}.)')])})")

    def line(self):
        return self.add(f"IFCLINE(#{self.point(0, 0)},#{self.add(f'IFCVECTOR(#{self.direction(1, 0)},1.)')})")

    def curve(self, entity, values):
        """A circle, a spiral or a polynomial curve at the origin."""
        return self.add(f"{entity}(#{self.placement()},{values})")

    def segment(self, parent, length, placement=None, start=0, transition="CONTSAMEGRADIENT"):
        measures = f"IFCLENGTHMEASURE{reals([start])},IFCLENGTHMEASURE{reals([length])}"
        return self.add(f"IFCCURVESEGMENT(.{transition}.,#{placement or self.placement()},{measures},#{parent})")

    def shape(self, *items, identifier="Axis", kind="Curve2D", context=920):
        representation = self.add(f"IFCSHAPEREPRESENTATION(#{context},'{identifier}','{kind}',{refs(items)})")
        return self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,(#{representation}))")

    def rooted(self, entity, rest):
        return self.add(f"{entity}('{len(self.statements):0>22}',$,$,$,{rest})")

    def product(self, entity, shape=None, last=None):
        return self.rooted(entity, f"$,$,{f'#{shape}' if shape else '$'}{f',{last}' if last else ''}")

    def relate(self, entity, whole, *parts):
        return self.rooted(entity, f"#{whole},{refs(parts)}")


def messages(data, name, schema="IFC4"):
    """Of a rule or a code, with `note: ` before those that are notes."""
    findings = findings_of(str(data), schema, select=[name])
    return [f"note: {each.message}" if each.severity == "note" else each.message for each in findings]
