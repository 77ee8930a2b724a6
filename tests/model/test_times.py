import pytest

from ifcj.model.times import compare_times, time_in, time_of

from support.project import model_of


@pytest.mark.parametrize(
    ("left", "right", "order"),
    [
        (("IfcDate", "2024-01-31"), ("IfcDate", "2024-02-01"), -1),
        (("IfcDate", "2024-02-01"), ("IfcDateTime", "2024-02-01T23:00:00"), 0),
        (("IfcDateTime", "2024-01-01T12:00:00+02:00"), ("IfcDateTime", "2024-01-01T10:00:00Z"), 0),
        (("IfcDateTime", "2024-01-01T23:00:00-05:00"), ("IfcDateTime", "2024-01-02T01:00:00Z"), 1),
        (("IfcDateTime", "2024-01-01T24:00:00"), ("IfcDateTime", "2024-01-02T00:00:00"), 0),
        (("IfcDateTime", "2024-01-01T12:00:00"), ("IfcDateTime", "2024-01-01T13:00:00Z"), None),
        (("IfcDateTime", "2024-01-01T12:00:00"), ("IfcDateTime", "2024-01-03T13:00:00Z"), -1),
        (("IfcTimeStamp", 86400), ("IfcDateTime", "1970-01-02T01:00:00+01:00"), 0),
        (("IfcTimeStamp", 10**30), ("IfcTimeStamp", 10**30 + 1), -1),
        (("IfcTime", "09:00:00.25"), ("IfcTime", "09:00:00.3"), -1),
        (("IfcDate", "2024-W05-3"), ("IfcDate", "2024-01-31"), 0),
        (("IfcDate", "2024-060"), ("IfcDate", "2024-02-29"), 0),
        (("IfcDateTime", "9999-12-31T24:00:00"), ("IfcDateTime", "10000-01-01T00:00:00"), 0),
        (("IfcTime", "09:30.5"), ("IfcTime", "09:30:30"), 0),
        (("IfcDuration", "P0001-02-03T04:05:06"), ("IfcDuration", "P1Y2M3DT4H5M6S"), 0),
        (("IfcTime", "09:00:00"), ("IfcDate", "2024-01-01"), None),
        (("IfcDuration", "PT90M"), ("IfcDuration", "PT1.5H"), 0),
        (("IfcDuration", "P1Y"), ("IfcDuration", "P12M"), 0),
        (("IfcDuration", "P2W"), ("IfcDuration", "P9D"), 1),
        (("IfcDuration", "P1M"), ("IfcDuration", "P30D"), None),
        (("IfcDuration", "P1M"), ("IfcDuration", "P32D"), -1),
        (("IfcDuration", "P1Y"), ("IfcDuration", "P364D"), 1),
        (("IfcDuration", "-P1D"), ("IfcDuration", "PT0S"), -1),
    ],
)
def test_times_are_ordered_by_the_calendar_and_the_zone(left, right, order):
    assert compare_times(time_of(*left), time_of(*right)) == order
    assert compare_times(time_of(*right), time_of(*left)) == (order and -order)


@pytest.mark.parametrize(
    "value",
    [
        ("IfcDate", "2023-02-29"),
        ("IfcDate", "31.01.2024"),
        ("IfcTime", "25:00:00"),
        ("IfcDuration", "P"),
        ("IfcDuration", "P1DT"),
        ("IfcLabel", "2024-01-01"),
        ("IfcTimeStamp", "0"),
    ],
)
def test_what_is_malformed_is_no_time(value):
    assert time_of(*value) is None


def test_the_date_and_time_entities_count_their_zone_and_daylight_saving():
    model = model_of(
        """#1=IFCCALENDARDATE(1,7,2024); #2=IFCCOORDINATEDUNIVERSALTIMEOFFSET(3,30,.BEHIND.);
        #3=IFCLOCALTIME(9,5,7.5,#2,1); #4=IFCDATEANDTIME(#1,#3); #5=IFCLOCALTIME(9,$,$,$,$);
        #6=IFCCALENDARDATE(31,2,2024); #7=IFCDATEANDTIME(#1,$);""",
        "IFC2X3",
    )
    assert compare_times(time_in(model[4]), time_of("IfcDateTime", "2024-07-01T11:35:07.5Z")) == 0
    assert [str(time_in(model[number])) for number in (1, 5)] == ["2024-07-01", "09:00:00"]
    assert [time_in(model[number]) for number in (2, 6, 7)] == [None] * 3
