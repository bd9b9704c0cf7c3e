{{ known_events(
    'migration',
    ['origin', 'destination'],
    ['semester', 'month', 'sex', 'age_from', 'age_to', 'birth_year', 'nationality']
) }}
