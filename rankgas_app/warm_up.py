"""Loading the compiled kernels before the first visitor needs them."""

import rankgas_core as rg


def warm_up() -> None:
    rg.compare(rg.simulate(items=4, periods=8, beta=None), penalty=1.0).best.forecast().first_places(1)


if __name__ == "__main__":
    warm_up()
