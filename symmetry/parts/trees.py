"""The symmetry states of a tree of products and wreath products, by formula."""

from collections.abc import Callable

from ..base.budget import Budget
from ..classes.family import Family
from ..classes.product import ProductClasses
from ..classes.wreath import WreathClasses
from ..groups.decomposition import Core
from ..groups.shapes import Product, Wreath


def twins_family(count: int, counting: Budget) -> Family:
    """The classes of some nodes that are all twins of each other: one for each integer partition."""
    return WreathClasses(ProductClasses(1, [], []), count, counting)


def family_of(shape: Product, of_core: Callable[[Core], Family], counting: Budget) -> ProductClasses:
    """The classes of a tree of products, given those of its cores."""
    built: dict[Wreath, Family] = {}

    def of_part(part: Wreath | Core) -> Family:
        if isinstance(part, Core):
            return of_core(part)
        if part not in built:
            built[part] = WreathClasses(of_product(part.base), part.copies, counting)
        return built[part]

    def of_product(product: Product) -> ProductClasses:
        return ProductClasses(product.size, product.offsets, [of_part(part) for part in product.parts])

    return of_product(shape)
