"""Join the prepared chunks into the table of shapes, and write down what it holds."""

from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from hourglass.analysis.columns import LABEL, Texts
from hourglass.analysis.question import question_of
from hourglass.base.digests import file_hash
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.plan.manifest import Details, InputRecord, Manifest
from hourglass.pipeline.plan.plan import Plan
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import Preparer
from hourglass.store.documents import read_document, write_document
from hourglass.store.prepared_table import Traits, ingested_schema
from hourglass.store.tables import read_columns, row_groups, table_writer


def write_joined(path: Path, prepared: list[Path], labels: Texts, schema: pa.Schema) -> list[int]:
    """Return each shape's number of vertices. A chunk may have been prepared under other labels."""
    vertices: list[int] = []
    with table_writer(path, schema) as writer:
        for part in prepared:
            for group in row_groups(part, columns=schema.names):
                own = pa.array(labels[len(vertices) : len(vertices) + len(group)], pa.string())
                writer.write_table(group.set_column(schema.names.index(LABEL), LABEL, own))
                vertices += pc.list_value_length(group["x"]).to_pylist()
    return vertices


def completed(record: InputRecord, plan: Plan, preparer: Preparer, traits: pa.Table) -> InputRecord:
    """Add what preparing found."""
    warnings = preparer.warnings(traits["weighed_by"].to_pylist(), traits["stretch"].to_pylist())
    record = replace(record, warnings=warnings)
    if plan.listing.draw.templates:
        first = traits["is_first_template"].to_pylist().index(True)
        record = replace(record, template=plan.names[first])
    return record


def run(
    job: Job, details: Path, as_read: Path, prepared: list[Path], shapes: Path, manifest: Path
) -> None:
    plan = job.plan
    read = read_document(details, Details)
    traits = pa.concat_tables(read_columns(part, ["digest", *Traits._fields]) for part in prepared)
    columns = replace(read.columns, sizes=traits["size"].to_pylist())
    # A shape to exclude that is not there is refused now, not after all the pairs.
    question_of(plan.names, plan.listing.references, columns, job.settings)
    kind = preparer_class(plan.listing.dimensions)
    vertices = write_joined(shapes, prepared, columns.own[LABEL], ingested_schema(kind))
    record = completed(read.record, plan, kind(job.settings), traits)
    if job.settings.simplify:
        # Loads the compiler, which no other run needs here.
        from hourglass.pipeline.pairs.simplification import simplification_of

        simplification = simplification_of(plan, traits, sum(vertices), as_read, shapes)
        record = replace(record, simplification=simplification)
    content = Manifest(
        reading=plan.listing.reading,
        table=file_hash(shapes),
        names=plan.names,
        references=plan.listing.references,
        vertices=vertices,
        digests=traits["digest"].to_pylist(),
        columns=columns,
        record=record,
    )
    write_document(manifest, content)
