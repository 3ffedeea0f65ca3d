-- The runs that failed, each with its cause
SELECT instance, method, status, cause FROM selected WHERE cause IS NOT NULL ORDER BY instance, method
