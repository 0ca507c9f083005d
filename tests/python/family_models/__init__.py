"""Small models whose answers follow from a formula or an enumeration, without any solver."""

from . import fields, textbook
from .model import Dice, Model

FAMILIES = {family.__name__: family for family in (*textbook.FAMILIES, *fields.FAMILIES)}

__all__ = ["FAMILIES", "Dice", "Model"]
