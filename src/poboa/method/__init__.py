"""IGE's documents, and nothing else. docs/method.md walks through them, and `loop.py` is the projection itself.

Docstrings cite a document by its year, and then a heading and step in it:

* Projections 2012: Proyecciones de población a corto plazo. Metodología. Every heading cited is in its section 4.
  The text of 2016 has the same procedures.
* Projections 2010: Proxeccións de poboación a curto prazo, for what the later texts leave out.
* Estimates 2021: Cifras poblacionales de referencia. Metodología.

"Correction 3" is a row of "Where the print is wrong" in docs/method.md.
"""
