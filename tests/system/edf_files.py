"""EDF files as other programs write them."""


def edf(signals, seconds, onsets=None, wide=False):
    """`signals` are (label, unit, lowest, highest, rate, function of time). Records last 1 s."""
    size = 3 if wide else 2
    low, high = -(1 << 8 * size - 1), (1 << 8 * size - 1) - 1
    heads = [(s[0], "", s[1], s[2], s[3], low, high, "", s[4], "") for s in signals]
    heads += [("EDF Annotations", "", "", -1, 1, low, high, "", 8, "")] if onsets else []
    kind = "EDF+D" if onsets else ""
    text = f"{'X':80}{'X':80}03.02.2623.00.00{256 * (len(heads) + 1):<8}{kind:44}"
    text += f"{seconds:<8}{1:<8}{len(heads):<4}"
    for field, width in enumerate([16, 80, 8, 8, 8, 8, 8, 80, 8, 32]):
        text += "".join(f"{head[field]:<{width}}" for head in heads)
    data = bytearray((b"\xffBIOSEMI" if wide else b"0       ") + text.encode("latin-1"))
    for onset in onsets or range(seconds):
        for _, _, lowest, highest, rate, value_at in signals:
            for slot in range(rate):
                share = (value_at(onset + slot / rate) - lowest) / (highest - lowest)
                data += round(low + share * (high - low)).to_bytes(size, "little", signed=True)
        data += f"+{onset}\x14\x14".encode().ljust(16, b"\0") if onsets else b""
    return bytes(data)
