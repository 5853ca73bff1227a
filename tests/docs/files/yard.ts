name yard
init {'gate': 1}
;
vault {'prop': {'Vault'}}
;
vault gate {'duration': 1}
gate gate {'duration': 1}
