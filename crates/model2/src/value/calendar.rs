//! Days and dates in the Gregorian calendar. Years are counted from March, so that a leap day
//! comes last.

/// The days in 400 years.
const CYCLE: i64 = 146_097;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Date {
    pub year: i64,
    /// From 1.
    pub month: i64,
    /// From 1.
    pub day: i64,
}

/// The days from 1 March of the year 0 to 1 March of `year`.
fn days_before_year(year: i64) -> i64 {
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400)
}

/// The days from 1 March to the start of a month that is counted from 0. Five months have 153 days.
fn days_before_month(month: i64) -> i64 {
    (153 * month + 2) / 5
}

/// The days from 1 March of the year 0 to 1 January 1970.
const EPOCH: i64 = 719_468;

impl Date {
    /// Since 1970.
    pub fn days(self) -> i64 {
        let year = self.year - i64::from(self.month < 3);
        days_before_year(year) + days_before_month((self.month + 9) % 12) + self.day - 1 - EPOCH
    }

    /// `days` is below 2^48 in size.
    pub fn of_days(days: i64) -> Date {
        let days = days + EPOCH;
        let latest = ((days + 2) * 400).div_euclid(CYCLE);
        let year = latest - i64::from(days_before_year(latest) > days);
        let day = days - days_before_year(year);
        let month = (5 * day + 2) / 153;
        Date {
            year: year + i64::from(month >= 10),
            month: (month + 2) % 12 + 1,
            day: day - days_before_month(month) + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_follows_the_one_before() {
        let mut date = Date {
            year: 1599,
            month: 12,
            day: 31,
        };
        for days in date.days() + 1..200_000 {
            let is_leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
            let length = match date.month {
                2 => 28 + i64::from(is_leap),
                4 | 6 | 9 | 11 => 30,
                _ => 31,
            };
            date = match date {
                Date {
                    month: 12,
                    day: 31,
                    year,
                } => Date {
                    year: year + 1,
                    month: 1,
                    day: 1,
                },
                Date { day, month, .. } if day == length => Date {
                    month: month + 1,
                    day: 1,
                    ..date
                },
                Date { day, .. } => Date {
                    day: day + 1,
                    ..date
                },
            };
            assert_eq!((Date::of_days(days), date.days()), (date, days));
        }
        assert_eq!(
            Date {
                year: 1970,
                month: 1,
                day: 1
            }
            .days(),
            0
        );
    }
}
