"""Turn the plain mentions of statements, plots, formulas, exercises and chapters into links.

``places`` marks what can be mentioned as each page is read, ``mentions`` finds the mentions in a
text, ``linking`` joins the two, and ``printing`` gives the PDF its labels and its index.
``paper`` finds where a chapter names an equation or a subsection of the paper.
``descriptions`` keeps what the list of results and the search say about a place.
"""

from typing import Any

from .descriptions import DescribePlaces
from .linking import LinkMentions
from .places import AnchorPictures, MarkPlaces, Places
from .printing import IndexDefinitions, LabelPlaces


def setup(app: Any) -> dict[str, bool]:
    app.add_domain(Places)
    app.add_transform(MarkPlaces)
    app.add_transform(DescribePlaces)
    app.add_post_transform(LinkMentions)
    app.add_post_transform(AnchorPictures)
    app.add_post_transform(IndexDefinitions)
    app.add_post_transform(LabelPlaces)
    return {"parallel_read_safe": True}
