name ford
init bank
;
river {'prop': {'Water'}}
camp {'prop': {'Camp'}}
;
bank bank
bank river
river camp
bank camp {'duration': 12}
camp camp
