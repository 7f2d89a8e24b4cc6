"""What a new OpenAPI document breaks for a program that was written against an old one."""

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def breaks(old, new):
    return list(_Comparison(old, new).operations())


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.entered = old, new, set()

    def operations(self):
        for path, methods in self.old["paths"].items():
            for method, was in methods.items():
                where, now = f"{method.upper()} {path}", self.new["paths"].get(path, {}).get(method)
                if now is None:
                    yield f"{where} is gone"
                    continue
                yield from self.schemas(_parameters(was), _parameters(now), where, sent=True)
                bodies = [operation.get("requestBody", {}) for operation in (was, now)]
                if bodies[1].get("required") and not bodies[0].get("required"):
                    yield f"{where} now needs a body"
                yield from self.contents(*bodies, f"{where} body", sent=True)
                for status in (status for status in was["responses"] if status < "400"):
                    if status not in now["responses"]:
                        yield f"{where} no longer answers {status}"
                        continue
                    replies = was["responses"][status], now["responses"][status]
                    yield from self.contents(*replies, f"{where} reply", sent=False)

    def contents(self, was, now, where, sent):
        for kind, content in was.get("content", {}).items():
            if (other := now.get("content", {}).get(kind)) is None:
                yield f"{where} is no longer {kind}"
            else:
                yield from self.schemas(content.get("schema", {}), other.get("schema", {}), where, sent)

    def schemas(self, was, now, where, sent):
        """Each old form must live on in some new one. A reply may gain forms, but no type, such as null."""
        pair = (id(was), id(now), sent)
        if pair in self.entered:  # a schema that holds itself
            return []
        self.entered.add(pair)
        olds, news, found = _forms(was, self.old), _forms(now, self.new), []
        if sent and "default" in was and was["default"] != now.get("default"):
            found.append(f"{where} has another default")
        if not sent and olds != [{}] and {n.get("type") for n in news} - {o.get("type") for o in olds}:
            found.append(f"{where} may have another type")
        for old in olds:
            found += min((list(self.form(old, new, where, sent)) for new in news), key=len)
        self.entered.remove(pair)
        return found

    def form(self, was, now, where, sent):
        kinds = was.get("type"), now.get("type")
        widened = kinds[1] is None or kinds == ("integer", "number") if sent else kinds[0] is None
        if kinds[0] != kinds[1] and not widened:
            yield f"{where} is no longer {kinds[0]}"
            return
        if (values := _values(now)) and not set(_values(was) or ([None] if sent else [])) <= set(values):
            yield f"{where} allows fewer values"
        if sent:
            yield from (f"{where} has a tighter {name}" for name in _tightened(was, now))
        before, after = set(was.get("required", ())), set(now.get("required", ()))
        yield from (f"{where}.{name} is now required" for name in sorted(after - before) if sent)
        for name, inner in was.get("properties", {}).items():
            if name not in now.get("properties", {}) or (not sent and name in before - after):
                yield f"{where}.{name} is gone"
            else:
                yield from self.schemas(inner, now["properties"][name], f"{where}.{name}", sent)
        for part in ("items", "additionalProperties"):
            if isinstance(was.get(part), dict) and isinstance(now.get(part), dict):
                yield from self.schemas(was[part], now[part], f"{where}[]", sent)


def _parameters(operation):
    named = {f"{one['in']}:{one['name']}": one for one in operation.get("parameters", ())}
    return {
        "properties": {name: one["schema"] for name, one in named.items()},
        "required": [name for name, one in named.items() if one.get("required")],
    }


def _forms(schema, document):
    if "$ref" in schema:
        return _forms(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
    choices = schema.get("anyOf") or schema.get("oneOf")
    return [form for choice in choices for form in _forms(choice, document)] if choices else [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _tightened(was, now):
    yield from (name for name in _FLOORS if name in now and (name not in was or now[name] > was[name]))
    yield from (name for name in _CEILINGS if name in now and (name not in was or now[name] < was[name]))
    yield from (name for name in ("pattern", "format") if now.get(name) not in (None, was.get(name)))
