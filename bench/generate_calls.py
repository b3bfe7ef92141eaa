"""Writes seeded call records of a company in London and Leeds to the standard output.

    generate_calls.py asterisk|headed DAYS CALLS_A_DAY SEED

The numbers are from the ranges that are kept for drama.
"""
import datetime
import random
import sys

# The prefix of the caller and of the number called, and the share of the calls.
LONDON, LEEDS, MOBILE = "02079460", "01134960", "07700900"
PAIRS = [(LONDON, MOBILE, 0.42), (LEEDS, MOBILE, 0.2), (LONDON, LEEDS, 0.14), (LEEDS, LONDON, 0.14),
         (LONDON, LONDON, 0.1)]
MONDAY = datetime.datetime(2026, 3, 9)


def main(form: str, days: int, calls: int, seed: int) -> None:
    draw = random.Random(seed)
    if form == "headed":
        print("calldate,src,dst,duration")
    for day in range(days):
        hours = [draw.gauss(*draw.choice([(10.5, 1.1), (15, 1.4)])) % 24 for _ in range(calls)]
        for hour in sorted(hours):
            caller, called, _ = draw.choices(PAIRS, [pair[2] for pair in PAIRS])[0]
            caller, called = (f"{own}{draw.randrange(1000):03}" for own in (caller, called))
            start = MONDAY + datetime.timedelta(days=day, seconds=int(3600 * hour))
            seconds = 5 + int(draw.expovariate(1 / 330))
            if form == "headed":
                print(start, caller, called, seconds, sep=",")
                continue
            answer, end = (start + datetime.timedelta(seconds=after) for after in (5, seconds))
            print(f'"","{caller}","{called}","from-internal","""Desk, {caller[-3:]}"" <{caller}>",'
                  f'"PJSIP/{caller[-3:]}-0000001a","PJSIP/trunk-0000001b","Dial",'
                  f'"PJSIP/{called}@trunk,60,tT","{start}","{answer}","{end}",'
                  f'{seconds},{seconds - 5},"ANSWERED","DOCUMENTATION"')


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
