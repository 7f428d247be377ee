"""One mesh in each format, written without the readers' libraries."""

import struct

import numpy as np

# A house without symmetry: a square floor and four sloping sides.
VERTICES = np.array([[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0], [1.5, 1, 2.25]])
POLYGONS = [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
TRIANGLES = [[0, 3, 2], [0, 2, 1], *POLYGONS[1:]]


def line(*numbers):
    return " ".join(map(str, numbers)) + "\n"


def obj(vertices, faces):
    text = "".join(line("v", *vertex) for vertex in vertices)
    return (text + "".join(line("f", *np.add(face, 1)) for face in faces)).encode()


def rows(vertices, faces):
    text = "".join(line(*vertex) for vertex in vertices)
    return (text + "".join(line(len(face), *face) for face in faces)).encode()


def off(vertices, faces):
    return f"OFF\n{len(vertices)} {len(faces)} 0\n".encode() + rows(vertices, faces)


def ply_header(kind, vertices, faces):
    return (
        f"ply\nformat {kind} 1.0\ncomment made by a test\nelement vertex {vertices}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    ).encode()


def text_ply(vertices, faces):
    return ply_header("ascii", len(vertices), len(faces)) + rows(vertices, faces)


def binary_ply(vertices, faces, order="<"):
    kind = "binary_little_endian" if order == "<" else "binary_big_endian"
    body = np.asarray(vertices, f"{order}f4").tobytes()
    body += b"".join(struct.pack(f"{order}B{len(face)}i", len(face), *face) for face in faces)
    return ply_header(kind, len(vertices), len(faces)) + body


def big_endian_ply(vertices, faces):
    return binary_ply(vertices, faces, ">")


def text_stl(vertices, faces):
    text = "solid vertex and facet\n"
    for face in faces:
        corners = "".join(line("  vertex", *vertices[corner]) for corner in face)
        text += f"facet normal 0 0 0\n outer loop\n{corners} endloop\nendfacet\n"
    return f"{text}endsolid\n".encode()


def binary_stl(vertices, faces):
    start = b"solid, and yet binary".ljust(80) + struct.pack("<I", len(faces))
    facets = (bytes(12) + np.asarray(vertices, "<f4")[face].tobytes() + bytes(2) for face in faces)
    return start + b"".join(facets)


SUFFIXES = {
    obj: "obj",
    off: "off",
    text_ply: "ply",
    binary_ply: "ply",
    big_endian_ply: "ply",
    text_stl: "stl",
    binary_stl: "stl",
}


def written(folder, writer, vertices=VERTICES, faces=TRIANGLES, name="a"):
    path = folder / f"{name}.{SUFFIXES[writer]}"
    path.write_bytes(writer(vertices, faces))
    return path
