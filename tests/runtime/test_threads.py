import threading

import torch

from synthplants.runtime.precision import autocast
from synthplants.runtime.threads import exclusive_use, thread_map, torch_threads


def test_items_share_the_threads_and_come_back_in_order_without_gradients():
    both_started, weight = threading.Barrier(2, timeout=30), torch.ones((), requires_grad=True)

    def work(item):
        both_started.wait()
        return weight * item

    with torch_threads(2):
        results = thread_map(work, range(6), torch.device("cpu"))
        assert torch.get_num_threads() == 2
    assert [(float(result), result.requires_grad) for result in results] == [(item, False) for item in range(6)]


def test_apples_gpu_is_used_by_one_thread_at_a_time():
    mps = torch.device("mps")
    with torch_threads(2):
        assert set(thread_map(lambda _: threading.get_ident(), range(6), mps)) == {threading.get_ident()}
    with exclusive_use(mps):
        assert exclusive_use(mps).locked()


def test_autocast_is_never_asked_about_apples_gpu(monkeypatch):
    asked = []
    monkeypatch.setattr(torch, "autocast", lambda device, *_, **__: asked.append(device))
    for device in ("mps", "cpu"):
        autocast(torch.device(device), bfloat16=False)
    assert asked == ["cpu"]
