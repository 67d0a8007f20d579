"""Scores CSV or LIBSVM rows with a snapshot; written from docs/snapshot-format.md alone."""
import csv
import hashlib
import json
import math
import re
import sys

MISSING = {"", "?", "na", "n/a", "nan", "null"}
NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.ASCII | re.IGNORECASE)


def load(path):
    with open(path, "rb") as file:
        data = file.read()
    snapshot, body = json.loads(data), data.partition(b"\n")[2]
    if (snapshot["format"], snapshot["version"]) != ("egret-snapshot", 1):
        sys.exit(f"{path}: unknown format or version")
    if (snapshot["bytes"], snapshot["sha256"].lower()) != (len(body), hashlib.sha256(body).hexdigest()):
        sys.exit(f"{path}: wrong length or checksum")
    return snapshot


def predict(snapshot, cells, libsvm):
    """The prediction for a list of (name, text) cells, or None for a bad row."""
    recipe, output = snapshot["recipe"], snapshot["models"][0]["outputs"][0]
    types = {c["name"]: c["type"] for c in recipe["columns"]}
    means = {c["name"]: c["mean"] for c in recipe["columns"] if c["type"] == "number"}
    if not libsvm:
        cells = [cell for cell in cells if cell[0] not in (recipe["label"] or "label", recipe["weight"])]
        if recipe["absent"] == "missing":
            present = dict(cells)
            cells += [(name, "") for name in means if name not in present]
    margin = float(output["intercept"])
    for name, text in cells:
        text, kind, weight = text.strip(" \t\r"), types.get(name), output["numbers"].get(name, 0)
        x = float(text) if NUMBER.fullmatch(text) else None
        if libsvm and x is None:
            return None
        if kind == "ignored":
            continue
        if text.lower() in MISSING:
            margin += weight * means.get(name, 0)
        elif kind == "category" or (kind is None and x is None):
            category = repr(x).removesuffix(".0") if libsvm else text
            margin += output["categories"].get(name, {}).get(category, 0)
        elif x is None or math.isinf(x):
            return None
        else:
            margin += weight * x
    if snapshot["loss"] == "squared":
        return margin
    return math.exp(margin) if margin < -700 else 1 / (1 + math.exp(-margin))  # exp(-margin) may overflow


def main(snapshot_path, input_path):
    snapshot, libsvm = load(snapshot_path), input_path.endswith(".libsvm")
    with open(input_path, encoding="utf-8-sig", newline="") as file:
        rows = filter(None, map(str.split, file) if libsvm else csv.reader(file))
        header = None if libsvm else next(rows, [])
        for row in rows:
            cells = [pair.partition(":")[::2] for pair in row[1:]] if libsvm else list(zip(header, row))
            prediction = predict(snapshot, cells, libsvm) if libsvm or len(row) == len(header) else None
            print("bad" if prediction is None else repr(prediction))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: score.py SNAPSHOT_FILE INPUT")
    main(*sys.argv[1:])
