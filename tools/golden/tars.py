"""Tar streams, written here so that no library's choice matters."""

from texts import WORDS, Random


def member(name: str, data: bytes | str, kind: str = "0", time: int = 1 << 30) -> bytes:
    data = data.encode() if isinstance(data, str) else data
    numbers = b"%07o\0%07o\0%07o\0%011o\0%011o\0" % (0o644, 0, 0, len(data), time)
    start = name.encode().ljust(100, b"\0") + numbers
    end = (kind.encode().ljust(101, b"\0") + b"ustar\x0000").ljust(356, b"\0")
    checksum = b"%06o\0 " % sum(start + b" " * 8 + end)
    return start + checksum + end + data + bytes(-len(data) % 512)


def tar(files: dict[str, str]) -> bytes:
    return b"".join(member(name, text) for name, text in files.items()) + bytes(1024)


def pax_record(key: str, value: str) -> bytes:
    body = f" {key}={value}\n".encode()
    length = len(body) + len(str(len(body) + len(str(len(body)))))
    return b"%d%s" % (length, body)


def headers(random: Random) -> bytes:
    """Passes the caps of the header model, and fills its string model's history."""

    def files(count: int) -> list[bytes]:
        members = []
        for n in range(count):
            records = b"".join(pax_record(f"key{key}", WORDS[key]) for key in range(n % 40))
            records += pax_record("mtime", f"{1 << 30}.{n % 9 * 10 ** (n % 9):09}")
            name = f"{random.skewed(WORDS)}/{random.name()}.{'e' * (13 + n % 4)}{random.pick('ab')}"
            text = "<a/>" if name.endswith("a") else "a"
            time = (1 << 30) + 1000 * (n % (14 + n // 40 % 4))
            members += [member("PaxHeaders/x", records, "x"), member(name, text, time=time)]
        return members

    passage = random.phrase(20)
    # Each has 65,536 bytes, the most that an extension may have.
    comments = [pax_record("comment", (f"{n} " + passage * 65536)[:65521]) for n in range(17)]
    long = [member("PaxHeaders/x", comment, "g") for comment in comments]
    return b"".join(files(500) + long + files(60)) + bytes(1024)
