"""Layered documents, built at random in a real GIMP, and what can be seen of them."""

import hashlib

import numpy as np

from harness import GIMP3, SOURCE
from pictures import stored, unit, wide_gamut_profile

CURVED = "NON-LINEAR" if GIMP3 else "GAMMA"
PRECISIONS = [f"U8-{CURVED}"] * 3 + [f"U16-{CURVED}"] * 2 + [
    "U16-LINEAR", "FLOAT-LINEAR", f"FLOAT-{CURVED}", "HALF-LINEAR", f"U32-{CURVED}"]
# None of them jumps, or turns a rounded code into many.
MODES = ["MULTIPLY", "SCREEN", "OVERLAY", "SOFTLIGHT", "DARKEN-ONLY", "GRAIN-MERGE", "LUMINANCE",
         "MULTIPLY-LEGACY", "NORMAL-LEGACY"]
LIVE_FILTERS = ['"gegl:invert-gamma" "" LAYER-MODE-REPLACE 1.0',
                '"gegl:value-invert" "" LAYER-MODE-REPLACE 0.5',
                '"gegl:gaussian-blur" "" LAYER-MODE-REPLACE 1.0',
                '"gegl:dropshadow" "" LAYER-MODE-REPLACE 1.0 #:x -6.0 #:y 5.0 #:radius 2.0']
# GIMP's dialog made the live filters in these, on a selection and on the whole layer.
FROM_THE_DIALOG = sorted((SOURCE / "tests/gimp/data/documents").glob("*.xcf.xz"))
PROPERTIES = ["item-get-name", "item-get-visible", "item-get-lock-content", "layer-get-lock-alpha",
              "layer-get-mode", "layer-get-opacity", "layer-get-composite-mode",
              "layer-get-composite-space", "item-get-parasite-list",
              "drawable-get-offsets" if GIMP3 else "drawable-offsets",
              *["item-get-lock-visibility", "drawable-get-filters"] * GIMP3]


class Document:
    def __init__(self, gimp, random):
        self.gimp, self.random = gimp, random
        self.story = []
        if GIMP3 and self.chance(0.25):
            path = self.pick(FROM_THE_DIALOG)
            # A loaded image stores its selection in another curve than its duplicates do.
            self.image = gimp("gimp-image-duplicate", loaded := gimp.load(path))
            gimp("gimp-image-delete", loaded)
            self.tell(path.name)
            self.base, ready = "RGB", gimp.layers(self.image)
        else:
            self.base, ready = "GRAY" if self.chance(0.15) else "RGB", []
            self.image = gimp("gimp-image-new", *random.integers(80, 130, 2), self.base)
        gimp("gimp-image-undo-disable", self.image)
        self.size = gimp.selection(self.image).shape[::-1]
        self.precision = PRECISIONS[0]
        self.convert()
        if self.base == "RGB" and self.chance(0.2):
            self.tell("wide gamut")
            gimp.assign_profile(self.image, wide_gamut_profile())

        if self.chance(0.75):
            self.add_layer(0, whole=True)
        self.add_layers(0, ready)
        self.source = ready[0] if ready and self.chance(0.7) else self.pick(self.all_layers())
        for layer in self.all_layers():
            self.lock(layer)
        gimp("gimp-image-undo-enable", self.image)

    def chance(self, share):
        return self.random.random() < share

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def tell(self, *words):
        self.story.append(" ".join(map(str, words)))

    def do(self, procedure, *arguments):
        self.tell(procedure, *arguments)
        return self.gimp("gimp-" + procedure, *arguments)

    def convert(self):
        if (precision := self.pick(PRECISIONS)) != self.precision:
            self.precision = precision
            self.do("image-convert-precision", self.image, "PRECISION-" + precision)

    def all_layers(self, group=None):
        layers = self.gimp.children(group) if group else self.gimp.layers(self.image)
        return [one for layer in layers
                for one in [layer, *(self.all_layers(layer) if self.is_group(layer) else [])]]

    def is_group(self, layer):
        return self.gimp("gimp-item-is-group", layer)

    def field(self, height, width):
        """Smooth, from 0 to 1."""
        y, x = np.mgrid[:height, :width]
        across, down, phase = self.random.uniform(-0.06, 0.06, 3)
        return 0.5 + 0.5 * np.sin(across * x + down * y + 50 * phase)

    def paint(self, drawable, alpha="opaque"):
        height, width, components = (old := self.gimp.pixels(drawable)).shape
        y, x = np.mgrid[:height, :width]
        weave = 0.05 * np.sin(1.5 * x) * np.sin(1.3 * y) + self.random.normal(0, 0.01, x.shape)
        planes = [0.3 + 0.3 * self.field(height, width) + weave for _ in range(components)]
        inside = 1 - np.hypot(2 * x / width - 1, 2 * y / height - 1)
        if components % 2 == 0:
            planes[-1] = {"opaque": np.ones(x.shape), "hard": inside > 0,
                          "cut-out": np.clip(8 * inside, 0, 1),
                          "soft": 0.3 + 0.6 * self.field(height, width)}[alpha]
        self.gimp.put(drawable, stored(np.dstack(planes), old.dtype))

    def add_layer(self, parent, whole=False):
        whole = whole or self.chance(0.3)
        size = self.size if whole else self.random.integers(60, 110, 2)
        alpha = self.pick(["none", "none", "opaque", "hard", "cut-out", "soft"])
        layer = self.gimp.blank_layer(self.image, *size, self.base + "A" * (alpha != "none")
                                      + "-IMAGE")
        self.gimp("gimp-image-insert-layer", self.image, layer, parent, 0)
        self.tell("layer", layer, "in", parent, *size, "alpha:", alpha)
        self.paint(layer, alpha)
        if not whole:
            self.do("layer-set-offsets", layer, *self.random.integers(-12, 30, 2))
        return layer

    def add_layers(self, parent, ready, depth=0):
        """`ready` are layers that are in the image already, and may be moved here."""
        for _ in range(self.random.integers(1, 3)):
            if depth < 2 and self.chance(0.4):
                layer = self.gimp.group(self.image, parent)
                self.tell("group", layer, "in", parent)
                self.add_layers(layer, ready, depth + 1)
                if self.chance(0.55):
                    self.do("layer-set-mode", layer, "LAYER-MODE-PASS-THROUGH")
            elif ready and self.gimp.layers(self.image)[-1] == ready[0]:
                layer = ready[0]
                self.do("image-reorder-item", self.image, layer, parent, 0)
            else:
                layer = self.add_layer(parent)
            self.dress(layer)

    def dress(self, layer):
        gimp = self.gimp
        passes = gimp("gimp-layer-get-mode", layer) == gimp.eval("LAYER-MODE-PASS-THROUGH")
        if not passes and self.chance(0.3):
            self.do("layer-set-mode", layer, "LAYER-MODE-" + self.pick(MODES))
        elif not passes and self.chance(0.1):
            self.do("layer-set-composite-space", layer, "LAYER-COLOR-SPACE-RGB-PERCEPTUAL")
        elif not passes and self.chance(0.05):
            self.do("layer-set-composite-mode", layer, "LAYER-COMPOSITE-CLIP-TO-BACKDROP")
        if self.chance(0.25):
            self.do("layer-set-opacity", layer, self.random.integers(30, 90))
        if self.chance(0.2) and self.gimp("gimp-layer-get-mask", layer) < 0:
            self.add_mask(layer)
        if self.chance(0.05):
            self.do("item-set-visible", layer, False)
        if GIMP3 and self.chance(0.15):
            self.tell("live filter on", layer, words := self.pick(LIVE_FILTERS))
            self.gimp.eval(f"(gimp-drawable-append-new-filter {layer} {words})")

    def add_mask(self, layer):
        mask = self.gimp("gimp-layer-create-mask", layer, "ADD-MASK-WHITE")
        height, width, _ = (old := self.gimp.pixels(mask)).shape
        self.gimp.put(mask, stored(0.2 + self.field(height, width)[..., None].clip(0, 0.8),
                                   old.dtype))
        self.do("layer-add-mask", layer, mask)

    def lock(self, layer):
        locks = ["item-set-lock-content"] + ["item-set-lock-visibility"] * GIMP3
        if GIMP3 or not self.is_group(layer):
            locks += ["item-set-lock-position", "layer-set-lock-alpha"]
        for lock in locks:
            if self.chance(0.08):
                self.do(lock, layer, True)

    def select_around(self, layer):
        """Somewhere on the layer, and now and then over its border."""
        width, height = (self.gimp(f"gimp-drawable-{'get-' * GIMP3}{side}", layer)
                         for side in ("width", "height"))
        size = self.random.integers(10, 30, 2)
        corner = self.gimp.offsets(layer) + self.random.integers(-4, (width - 8, height - 8))
        self.do("image-select-" + self.pick(["rectangle", "ellipse"]), self.image,
                "CHANNEL-OP-REPLACE", *corner, *size)
        if self.chance(0.3):
            self.do("selection-feather", self.image, 4)

    def state(self):
        """All that Undo must bring back."""
        gimp = self.gimp

        def digest(drawable):
            return hashlib.md5(gimp.pixels(drawable).tobytes()).hexdigest()
        state = [digest(gimp("gimp-image-get-selection", self.image))]
        for layer in self.all_layers():
            mask, *values = gimp.eval("(list %s)" % " ".join(
                f"(gimp-{name} {layer})" for name in ["layer-get-mask", *PROPERTIES]))
            state.append([layer, values, mask[0] > 0 and digest(mask[0]),
                          self.is_group(layer) or digest(layer)])
        return state

    def seen(self):
        return premultiplied(self.gimp.composite(self.image))

    def on_canvas(self, layer):
        """Its alpha."""
        pixels = unit(self.gimp.pixels(layer))
        alpha = pixels[..., -1] if pixels.shape[2] % 2 == 0 else np.ones(pixels.shape[:2])
        y, x = np.indices(self.size[::-1]) - np.reshape(self.gimp.offsets(layer)[::-1], (2, 1, 1))
        inside = (x >= 0) & (y >= 0) & (x < alpha.shape[1]) & (y < alpha.shape[0])
        return inside * alpha[y * inside, x * inside]

    def put_unnoticed(self, layer, pixels):
        """Whatever the locks, and with no undo step."""
        gimp = self.gimp
        gimp("gimp-image-undo-freeze", self.image)
        locked = [one for one in self.all_layers() if gimp("gimp-item-get-lock-content", one)]
        for lock in (False, True):
            for one in locked:
                gimp("gimp-item-set-lock-content", one, lock)
            if not lock:
                gimp.put(layer, pixels)
        gimp("gimp-image-undo-thaw", self.image)

    def flattened_copy(self, layer):
        """An image with the same selection, whose one layer has just this one's pixels."""
        gimp = self.gimp
        image = gimp("gimp-image-duplicate", self.image)
        others = gimp.layers(image)
        pixels = gimp.pixels(layer)
        copy = gimp.layer(image, pixels)
        gimp("gimp-layer-set-offsets", copy, *gimp.offsets(layer))
        for other in others:
            gimp("gimp-image-remove-layer", image, other)
        return image, copy


def premultiplied(pixels):
    values = unit(pixels)
    if values.shape[2] % 2 == 0:
        values[..., :-1] *= values[..., -1:]
    return values
