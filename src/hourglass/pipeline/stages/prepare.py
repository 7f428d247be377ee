"""Normalise, simplify, pose and measure a chunk of shapes."""

from pathlib import Path

from hourglass.compare.preparing import CommonPose, prepare
from hourglass.morphology.measures import measures_of
from hourglass.pipeline.job import Job
from hourglass.pipeline.plan import Plan
from hourglass.pipeline.warm_up import warm_up_common_pose
from hourglass.shapes.pose import Pose, elongation
from hourglass.store.prepared_table import SCHEMA, Traits, prepared_rows
from hourglass.store.shape_table import chosen_shapes, in_groups, stored_shapes
from hourglass.store.tables import table_writer


def common_pose_of(job: Job, plan: Plan, shapes: Path) -> tuple[CommonPose | None, int | None]:
    """Also return the number of the shape that it starts from. Every chunk finds the same."""
    drawn = plan.listing.draw.templates
    if not drawn:
        return None, None
    warm_up_common_pose()
    as_read = chosen_shapes(shapes, drawn)
    templates = [prepare(as_read[i], job.settings).shape for i in drawn]
    pose = CommonPose(templates, job.settings, job.threads)
    return pose, drawn[pose.poser.root]


def run(job: Job, listing: Path, shapes: Path, prepared: Path) -> None:
    plan = Plan.read(listing, job.settings)
    sizes = {chunk.prepared_name: len(chunk.shapes) for chunk in plan.chunks.values()}
    counter = job.part_counter("prepare", prepared, sizes)
    numbers = plan.chunk_named(job.part).shapes
    common, first_template = common_pose_of(job, plan, shapes)
    first = numbers.start
    with table_writer(prepared, SCHEMA) as writer:
        for group in in_groups(stored_shapes(shapes, numbers)):
            items = [prepare(shape, job.settings) for shape in group]
            unposed = [item.shape for item in items]
            lying = common.apply(unposed) if common else [(shape, Pose(0.0)) for shape in unposed]
            traits = []
            for number, (item, (_, pose)) in enumerate(zip(items, lying, strict=True), first):
                stretch = elongation(item.whole) if job.settings.align.rotations == 1 else 0j
                traits.append(
                    Traits(
                        pose_angle=pose.angle,
                        pose_reflected=pose.reflected,
                        is_first_template=number == first_template,
                        size=item.frame.size,
                        weighed_by=item.frame.weighed_by,
                        moved=item.moved,
                        stretch_x=stretch.real,
                        stretch_y=stretch.imag,
                    )
                )
            compared = [shape for shape, _ in lying]
            measures = [measures_of(shape) for shape in compared]
            writer.write_table(prepared_rows(compared, first, measures, traits))
            first += len(group)
            counter.add(len(group))
