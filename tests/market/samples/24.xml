<?xml version="1.0" encoding="UTF-8"?>
<bids_offers xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="mint_sem.xsd">
  <market_submit application_type="DAM" trading_date="2006-11-06" participant_name="PQPQ" user_name="PQPQ01" mode="NORMAL">
    <sem_settlement_reallocation credited_participant_name="ABC" reallocation_type="ENERGY_PAYMENT" standing_flag="false" version_no="1.0">
      <!-- ENERGY_PAYMENT or CAPACITY_PAYMENT -->
      <reallocation_detail start_hr="1" start_int="1" end_hr="1" end_int="1" agreement_name="TEXT_AGREEMENT" monetary_value="20134.32" />
    </sem_settlement_reallocation>
    <sem_settlement_reallocation credited_participant_name="DEF" reallocation_type="ENERGY_PAYMENT" standing_flag="false" version_no="1.0">
      <!-- ENERGY_PAYMENT or CAPACITY_PAYMENT -->
      <reallocation_detail start_hr="1" start_int="1" end_hr="1" end_int="1" agreement_name="TEXT_AGREEMENT" monetary_value="20134.32" />
    </sem_settlement_reallocation>
  </market_submit>
</bids_offers>
