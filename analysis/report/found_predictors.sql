-- `kept` holds the saved query `correlations`.
SELECT printf('The actual runtime correlates with %s at r = %.2f%s',
              iif(pair LIKE 'depth%', 'the depth of the tree', 'the bytes sent'), min(pearson),
              iif(round(max(pearson), 2) > round(min(pearson), 2), printf(' to %.2f', max(pearson)), ''))
  || iif(count(within_sizes) = 0, '.',
         printf(' with the sizes pooled, and at %.2f%s among problems of one size.', min(within_sizes),
                iif(round(max(within_sizes), 2) > round(min(within_sizes), 2), printf(' to %.2f', max(within_sizes)), '')))
FROM kept WHERE pair IN ('depth ~ actual', 'bytes ~ actual') AND pearson IS NOT NULL AND n >= 5
GROUP BY pair ORDER BY pair
