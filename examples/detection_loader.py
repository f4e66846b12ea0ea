"""Lists of images and targets, as torchvision's detectors take them: python examples/detection_loader.py"""

from torch.utils.data import DataLoader

from synthplants.datasets import SyntheticStream, collate, for_torchvision

KINDS = ["leaf", "flower"]  # labels 1 and 2

if __name__ == "__main__":
    stream = SyntheticStream(["plant=medicago", "plant.day=[30,40]"], targets=["boxes", "masks"], kinds=KINDS)
    pairs = for_torchvision(stream)  # a second argument takes v2 transforms
    images, targets = next(iter(DataLoader(pairs, batch_size=4, collate_fn=collate)))
    for image, target in zip(images, targets, strict=True):
        found = {kind: int((target["labels"] == label).sum()) for label, kind in enumerate(KINDS, 1)}
        print(tuple(image.shape), found, "first box:", target["boxes"][0].tolist())
