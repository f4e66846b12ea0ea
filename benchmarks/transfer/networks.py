"""Two ordinary networks on an ImageNet ResNet-18, and the one way in which they are trained."""

import time
from collections.abc import Callable

import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file
from torch import nn
from torch.nn import functional

# From a step's number to uint8 images (B, H, W, 3), with counts (B,) or classes (B, H, W).
Batches = Callable[[int], tuple[torch.Tensor, torch.Tensor]]
UNLABELLED = 255


class Block(nn.Module):
    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        stride = outputs // inputs
        self.conv1, self.bn1 = nn.Conv2d(inputs, outputs, 3, stride, 1, bias=False), nn.BatchNorm2d(outputs)
        self.conv2, self.bn2 = nn.Conv2d(outputs, outputs, 3, 1, 1, bias=False), nn.BatchNorm2d(outputs)
        shortcut = [nn.Conv2d(inputs, outputs, 1, stride, bias=False), nn.BatchNorm2d(outputs)] if stride > 1 else []
        self.downsample = nn.Sequential(*shortcut)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return (self.bn2(self.conv2(self.bn1(self.conv1(x)).relu())) + self.downsample(x)).relu()


class ResNet18(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.conv1, self.bn1 = nn.Conv2d(3, 64, 7, 2, 3, bias=False), nn.BatchNorm2d(64)
        for number, (inputs, outputs) in enumerate([(64, 64), (64, 128), (128, 256), (256, 512)], 1):
            self.add_module(f"layer{number}", nn.Sequential(Block(inputs, outputs), Block(outputs, outputs)))
        weights = load_file(hf_hub_download("timm/resnet18.a1_in1k", "model.safetensors"))
        self.load_state_dict({name: value for name, value in weights.items() if not name.startswith("fc.")})

    def forward(self, images: torch.Tensor) -> list[torch.Tensor]:
        """Features at 1/2, 1/4, 1/8, 1/16 and 1/32 of the images' size."""
        features = [self.bn1(self.conv1(((images / 255 - 0.45) / 0.225).permute(0, 3, 1, 2))).relu()]
        x = functional.max_pool2d(features[0], 3, 2, 1)
        for layer in (self.layer1, self.layer2, self.layer3, self.layer4):
            features.append(x := layer(x))
        return features


def _quick_precision() -> torch.autocast:
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())


class Counter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder, self.head = ResNet18(), nn.Linear(512, 1)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        with _quick_precision():
            features = self.encoder(images)[-1]
        return 10 + 5 * self.head(features.float().mean((2, 3)))[:, 0]

    def loss(self, images: torch.Tensor, counts: torch.Tensor) -> torch.Tensor:
        return functional.smooth_l1_loss(self(images), counts.float())


class UNet(nn.Module):
    def __init__(self, classes: int) -> None:
        super().__init__()
        self.encoder, self.head = ResNet18(), nn.Conv2d(32, 4 * classes, 1)
        self.lateral = nn.ModuleList(
            nn.Conv2d(a, b, 1) for a, b in [(512, 64), (256, 64), (128, 64), (64, 64), (64, 32)]
        )
        self.merge = nn.ModuleList(
            nn.Sequential(nn.Conv2d(a, b, 3, 1, 1, bias=False), nn.BatchNorm2d(b), nn.ReLU())
            for a, b in [(64, 64), (64, 64), (64, 32), (32, 32)]
        )

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """Logits (B, classes, H, W). H and W are even."""
        with _quick_precision():
            x, *finer = (lateral(f) for lateral, f in zip(self.lateral, self.encoder(images)[::-1], strict=True))
            for merge, skip in zip(self.merge, finer, strict=True):
                x = merge(functional.interpolate(x, skip.shape[2:]) + skip)
            return functional.pixel_shuffle(self.head(x).float(), 2)

    def loss(self, images: torch.Tensor, classes: torch.Tensor) -> torch.Tensor:
        """Cross-entropy and Dice."""
        logits, known = self(images), (classes != UNLABELLED)[:, None]
        true = classes[:, None] == torch.arange(logits.shape[1])[:, None, None]
        found = logits.softmax(1) * known
        dice = (2 * (found * true).sum((0, 2, 3)) + 1) / (found.sum((0, 2, 3)) + true.sum((0, 2, 3)) + 1)
        return functional.cross_entropy(logits, classes.long(), ignore_index=UNLABELLED) + 1 - dice.mean()


def fit(network: Counter | UNet, batches: Batches, steps: int) -> Counter | UNet:
    """AdamW, one cycle, and no augmentation: all variety must come from the images."""
    network.to(memory_format=torch.channels_last)
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 1e-3, total_steps=steps, pct_start=0.1)
    start, losses = time.process_time(), []
    for step in range(1, steps + 1):
        loss = network.loss(*batches(step - 1))
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()
        losses.append(loss.item())
        if step % 100 == 0:
            print(
                f"step {step} of {steps}: loss {sum(losses[-100:]) / 100:.3f}, {time.process_time() - start:.0f} s",
                flush=True,
            )
    return network.eval().requires_grad_(False)
