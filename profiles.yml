creditmart:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('CREDITMART_WAREHOUSE', 'creditmart.duckdb') }}"
      # DuckDB uses every core inside one statement; parallel models would only share memory.
      threads: 1
      config_options:
        # Lets BI drivers built on older DuckDB releases open the file.
        storage_compatibility_version: v1.4.0
        autoinstall_known_extensions: false
    # For the stages that `creditmart build` runs on Spark, in the session that it has started.
    spark:
      type: ansispark
      method: session
      host: unused
      schema: global_temp
      threads: 1
