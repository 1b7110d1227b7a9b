"""What the data holds, in a sentence."""

import rankgas_core as rg
from rankgas_app.wording import period_name
from rankgas_core.toolkit import counted, listing


def about_data(data: rg.Rankings) -> str:
    rankings, items = counted(data.n_rankings, "ranking"), counted(len(data.items), "item")
    if len(data.periods) == 1:
        return f"The data holds {rankings} of {items}, all in one period."
    over = f" over {len(data.periods):,} periods" if data.n_rankings != len(data.periods) else ""
    latest = data.periods[-1]
    return (
        f"The data holds {rankings} of {items}{over}, from {period_name(data.periods[0])} to {period_name(latest)}, "
        f"when {listing(data.winners[latest], 4)} came first."
    )
