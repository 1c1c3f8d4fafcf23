# How the three levels of a validation give the light and the action.
unit_tests:
  - name: the_worst_level_gives_the_light_and_no_evidence_gives_grey
    model: marts__model_status
    overrides:
      macros: {creditmart.can_query: false}
    given:
      - {input: ref('input__settings'), rows: []}
      - {input: ref('work__immature_outcomes'), rows: []}
      - input: ref('work__validation_sums')
        format: csv
        rows: |
          model,version,task,as_of
          sound,1,pd,2024-01-31
          understates,1,pd,2024-01-31
          ranks badly,1,pd,2024-01-31
          ranks badly and shifted,1,pd,2024-01-31
          shifted,1,pd,2024-01-31
          few defaults,1,pd,2024-01-31
          no outcomes,1,pd,2024-01-31
      - input: ref('work__verdict_windows')
        format: csv
        rows: |
          model,version,to_month,to_as_of
          sound,1,24288,2024-01-31
          understates,1,24288,2024-01-31
          ranks badly,1,24288,2024-01-31
          ranks badly and shifted,1,24288,2024-01-31
          shifted,1,24288,2024-01-31
          few defaults,1,24288,2024-01-31
      - input: ref('work__discrimination_levels')
        format: csv
        rows: |
          model,version,to_month,light
          sound,1,24288,green
          understates,1,24288,green
          ranks badly,1,24288,red
          ranks badly and shifted,1,24288,red
          shifted,1,24288,green
          few defaults,1,24288,grey
      - input: ref('work__calibration_levels')
        format: csv
        rows: |
          model,version,to_month,light,needs_recalibration
          sound,1,24288,green,false
          understates,1,24288,red,true
          ranks badly,1,24288,green,false
          ranks badly and shifted,1,24288,green,false
          shifted,1,24288,green,false
          few defaults,1,24288,grey,false
      - input: ref('work__stability_levels')
        format: csv
        rows: |
          model,version,split,as_of,light
          sound,1,all,2024-01-31,green
          understates,1,all,2024-01-31,green
          ranks badly,1,all,2024-01-31,green
          ranks badly and shifted,1,all,2024-01-31,red
          shifted,1,all,2024-01-31,amber
          few defaults,1,all,2024-01-31,green
          no outcomes,1,all,2024-01-31,green
    expect:
      format: csv
      rows: |
        model,light,action
        sound,green,keep
        understates,red,recalibrate
        ranks badly,red,adjust
        ranks badly and shifted,red,redevelop
        shifted,amber,keep
        few defaults,grey,wait
        no outcomes,grey,wait
