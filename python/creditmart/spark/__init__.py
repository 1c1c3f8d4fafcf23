"""Running the large steps on Spark. Nothing here imports pyspark until a session starts."""
