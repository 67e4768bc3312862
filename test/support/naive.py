"""The rules for one robot and one coordinate, written straight from their definitions."""

from statistics import fmean, median


def step(rule, own, heard):
    if not heard or (rule.name in ("oddic", "median") and len(heard) < rule.min_neighbours):
        return own
    middle = median(heard)
    if rule.name == "oddic":
        mad = median(abs(value - middle) for value in heard)
        radius = min(abs(own - middle), 3 * 1.4826 * mad)
        kept = [value for value in heard if abs(value - middle) <= radius]
    elif rule.name == "msr":
        above = sorted((value for value in heard if value > own), reverse=True)
        below = sorted(value for value in heard if value < own)
        kept = above[rule.max_faults :] + below[rule.max_faults :] + [own] * heard.count(own)
    else:
        kept = heard if rule.name == "mean" else [middle]
    return own + rule.learning_rate * fmean(value - own for value in kept) if kept else own
