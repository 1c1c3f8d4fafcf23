"""Opens text files, workbooks, Parquet files and tables as rows of raw cells."""
