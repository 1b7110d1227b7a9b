import threading
from concurrent.futures import ThreadPoolExecutor

from rankgas_core.caching import cached_property


class Slow:
    def __init__(self):
        self.started, self.may_finish, self.runs = threading.Event(), threading.Event(), 0

    @cached_property
    def value(self):
        self.runs += 1
        self.started.set()
        return self.may_finish.wait(30)


def test_one_object_does_not_wait_for_another_and_each_computes_once():
    slow, quick = Slow(), Slow()
    quick.may_finish.set()
    with ThreadPoolExecutor(2) as pool:
        waiting = [pool.submit(lambda: slow.value) for _ in range(2)]
        slow.started.wait(30)
        assert quick.value
        assert not any(each.done() for each in waiting)
        slow.may_finish.set()
    assert [each.result() for each in waiting] == [True, True]
    assert slow.runs == 1
