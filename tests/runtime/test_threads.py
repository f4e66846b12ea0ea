import threading

import torch

from synthplants.runtime.threads import thread_map, torch_threads


def test_items_share_the_threads_and_come_back_in_order_without_gradients():
    both_started, weight = threading.Barrier(2, timeout=30), torch.ones((), requires_grad=True)

    def work(item):
        both_started.wait()
        return weight * item

    with torch_threads(2):
        results = thread_map(work, range(6))
        assert torch.get_num_threads() == 2
    assert [(float(result), result.requires_grad) for result in results] == [(item, False) for item in range(6)]
