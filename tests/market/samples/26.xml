<?xml version="1.0" encoding="UTF-8"?>
<bids_offers xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="mint_sem.xsd">
  <market_query application_type="DAM" trading_date="2006-12-04" participant_name="NNNN" user_name="NNNN01" mode="NORMAL">
    <sem_settlement_reallocation credited_participant_name="ASKP.COM" reallocation_type="ENERGY_PAYMENT" start_hr="1" start_int="1" end_hr="1" end_int="1" standing_flag="false" version_no="1.0" />
  </market_query>
</bids_offers>
