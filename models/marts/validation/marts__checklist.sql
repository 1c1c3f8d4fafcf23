-- One row per question of the qualitative review.
{% set answers = [] %}
{% for item, given in creditmart.setting('validation.checklist').items() if given %}
{% do answers.append(dict(given, item=item)) %}
{% endfor %}
{% set types = {'item': 'string', 'answer': 'string', 'evidence': 'string'} %}

select
    questions.position,
    questions.topic,
    questions.item,
    questions.question,
    coalesce(answers.answer, 'unanswered') as answer,
    answers.evidence,
    case answers.answer
        when 'yes' then 'green'
        when 'partly' then 'amber'
        when 'no' then 'red'
    end as light
from {{ ref('policy__checklist') }} as questions
left join {{ creditmart.inline_table(answers, types) }} as answers on questions.item = answers.item
order by questions.position
