-- River gauges: the schema, a night's readings, and the queries of the morning report.

SET client_encoding = 'UTF8';

CREATE TABLE public.station (
    id integer PRIMARY KEY,
    name varchar(60) NOT NULL UNIQUE,
    river text NOT NULL,
    warning_level numeric(4,2) DEFAULT 3.00 CHECK (warning_level > 0)
);

CREATE TABLE public.reading (
    id bigint PRIMARY KEY,
    station_id integer NOT NULL REFERENCES public.station (id) ON DELETE CASCADE,
    taken timestamp NOT NULL,
    level numeric(4,2),
    note text
);

CREATE INDEX reading_by_time ON public.reading (station_id, taken);

INSERT INTO public.station (id, name, river, warning_level) VALUES
    (1, 'Upper Weir', 'Alder', 2.20),
    (2, 'Miller''s Bridge', 'Alder', 1.75),
    (3, 'Ford, east bank', 'Sallow', NULL),
    (4, 'Tide Gate', upper('s') || 'allow', 3.10);

COPY public.reading (id, station_id, taken, level, note) FROM stdin;
5001	1	2024-02-28 18:00:00	1.42	\N
5002	2	2024-02-28 18:00:00	0.87	gauge cleaned
5003	3	2024-02-28 18:00:00	2.10	\N
5004	4	2024-02-28 18:00:00	3.05	\N
5005	1	2024-02-28 19:00:00	1.45	\N
5006	2	2024-02-28 19:00:00	\N	the logger's battery was low
5007	3	2024-02-28 19:00:00	2.16	\N
5008	4	2024-02-28 19:00:00	3.12	\N
\.

/* The highest level of each station since a given time. */
CREATE OR REPLACE FUNCTION peaks(since timestamp)
RETURNS TABLE (station text, peak numeric) AS $$
BEGIN
    RETURN QUERY
    SELECT s.name::text, max(r.level)
    FROM station s
    JOIN reading r ON r.station_id = s.id
    WHERE r.taken >= since AND r.level IS NOT NULL
    GROUP BY s.name
    ORDER BY 2 DESC;
END;
$$ LANGUAGE plpgsql;

SELECT station, peak, CASE WHEN peak > 3 THEN 'high' ELSE 'normal' END AS state
FROM peaks(now() - interval '12 hours');

UPDATE reading SET note = 'checked' WHERE id IN (SELECT id FROM reading WHERE level IS NULL);
